export { copyRequest } from '../../common/copyRequest';
